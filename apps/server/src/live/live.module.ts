import { Module } from '@nestjs/common';
import { EventsModule } from '../events/events.module.js';
import { SpacesModule } from '../spaces/spaces.module.js';
import { LiveGateway } from './live.gateway.js';
import { LiveService } from './live.service.js';

@Module({ imports: [EventsModule, SpacesModule], providers: [LiveGateway, LiveService], exports: [LiveService] })
export class LiveModule {}
