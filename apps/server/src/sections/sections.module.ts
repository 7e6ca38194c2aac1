import { Module } from '@nestjs/common';
import { EventsModule } from '../events/events.module.js';
import { SpacesModule } from '../spaces/spaces.module.js';
import { LeasesService } from './leases.service.js';
import { SectionsController } from './sections.controller.js';

@Module({ imports: [SpacesModule, EventsModule], controllers: [SectionsController], providers: [LeasesService] })
export class SectionsModule {}
