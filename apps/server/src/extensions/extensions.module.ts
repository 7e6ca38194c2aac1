import { Module } from '@nestjs/common';
import { AnalyticsModule } from '../analytics/analytics.module.js';
import { CustomDataModule } from '../custom-data/custom-data.module.js';
import { EventsModule } from '../events/events.module.js';
import { SpacesModule } from '../spaces/spaces.module.js';
import { ExtensionApis } from './extension-apis.service.js';
import { ExtensionTasks } from './extension-tasks.service.js';
import { ExtensionTransmitters } from './extension-transmitters.service.js';
import { ExtensionsController } from './extensions.controller.js';
import { ExtensionsService } from './extensions.service.js';

@Module({
  imports: [SpacesModule, EventsModule, CustomDataModule, AnalyticsModule],
  controllers: [ExtensionsController],
  providers: [ExtensionsService, ExtensionApis, ExtensionTasks, ExtensionTransmitters],
})
export class ExtensionsModule {}
