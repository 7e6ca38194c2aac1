import { Module } from '@nestjs/common';
import { SpacesModule } from '../spaces/spaces.module.js';
import { SavedSchemesController } from './saved-schemes.controller.js';
import { SavedSchemesService } from './saved-schemes.service.js';
import { SchemesController } from './schemes.controller.js';
import { SchemesService } from './schemes.service.js';

@Module({
  imports: [SpacesModule],
  controllers: [SchemesController, SavedSchemesController],
  providers: [SchemesService, SavedSchemesService],
})
export class SchemesModule {}
