import { Module } from '@nestjs/common';
import { IntakeService } from '../intake/intake.service.js';
import { ReadsService } from './reads.service.js';
import { SpaceHosts } from './space-hosts.service.js';
import { SpacesController } from './spaces.controller.js';
import { UpkeepService } from './upkeep.service.js';
import { WritesService } from './writes.service.js';

@Module({
  controllers: [SpacesController],
  providers: [SpaceHosts, IntakeService, ReadsService, WritesService, UpkeepService],
  exports: [SpaceHosts, ReadsService, WritesService],
})
export class SpacesModule {}
