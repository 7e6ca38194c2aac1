import { Module } from '@nestjs/common';
import { EventsModule } from '../events/events.module.js';
import { SpacesModule } from '../spaces/spaces.module.js';
import { AuxiliaryController } from './auxiliary.controller.js';
import { AuxiliaryService } from './auxiliary.service.js';
import { FileTypes } from './file-types.service.js';
import { FilesController } from './files.controller.js';
import { FilesService } from './files.service.js';

@Module({
  imports: [SpacesModule, EventsModule],
  controllers: [AuxiliaryController, FilesController],
  providers: [AuxiliaryService, FileTypes, FilesService],
  exports: [AuxiliaryService, FileTypes, FilesService],
})
export class CustomDataModule {}
