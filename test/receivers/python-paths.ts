import { delimiter, join } from 'node:path';
import { PACKAGE_ROOT } from '../support/python-environment.js';

const RECEIVERS = join(PACKAGE_ROOT, 'apps/receivers');
export const SCRIPTS = join(PACKAGE_ROOT, 'test/receivers/python');
export const PYTHONPATH = [join(RECEIVERS, 'python'), join(RECEIVERS, 'omniverse')].join(delimiter);
