import { Module } from '@nestjs/common';
import { SpacesModule } from '../spaces/spaces.module.js';
import { EventStreams } from './event-streams.service.js';
import { EventsController } from './events.controller.js';
import { EventsService } from './events.service.js';
import { WorldsService } from './worlds.service.js';

@Module({
  imports: [SpacesModule],
  controllers: [EventsController],
  providers: [EventsService, EventStreams, WorldsService],
  exports: [EventsService, WorldsService],
})
export class EventsModule {}
