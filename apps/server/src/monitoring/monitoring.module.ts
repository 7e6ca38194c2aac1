import { Module } from '@nestjs/common';
import { SpacesModule } from '../spaces/spaces.module.js';
import { MonitoringController } from './monitoring.controller.js';
import { StatisticsService } from './statistics.service.js';

@Module({ imports: [SpacesModule], controllers: [MonitoringController], providers: [StatisticsService] })
export class MonitoringModule {}
