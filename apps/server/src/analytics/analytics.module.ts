import { Module } from '@nestjs/common';
import { EventsModule } from '../events/events.module.js';
import { SpacesModule } from '../spaces/spaces.module.js';
import { AnalyticsController } from './analytics.controller.js';
import { AnalyticsService } from './analytics.service.js';
import { SnapperInserts } from './snapper-inserts.service.js';

@Module({
  imports: [SpacesModule, EventsModule],
  controllers: [AnalyticsController],
  providers: [AnalyticsService, SnapperInserts],
  exports: [AnalyticsService, SnapperInserts],
})
export class AnalyticsModule {}
