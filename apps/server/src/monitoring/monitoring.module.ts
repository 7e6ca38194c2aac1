import { Module } from '@nestjs/common';
import { SpacesModule } from '../spaces/spaces.module.js';
import { MetricsService } from './metrics.service.js';
import { MonitoringController } from './monitoring.controller.js';
import { ReadinessService } from './readiness.service.js';
import { StatisticsService } from './statistics.service.js';

@Module({
  imports: [SpacesModule],
  controllers: [MonitoringController],
  providers: [StatisticsService, ReadinessService, MetricsService],
})
export class MonitoringModule {}
