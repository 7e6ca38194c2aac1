import { Module } from '@nestjs/common';
import { SpacesModule } from '../spaces/spaces.module.js';
import { ExportsController } from './exports.controller.js';
import { ExportsService } from './exports.service.js';
import { StandingExports } from './standing-exports.service.js';

@Module({ imports: [SpacesModule], controllers: [ExportsController], providers: [ExportsService, StandingExports] })
export class ExportsModule {}
