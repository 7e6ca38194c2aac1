export { ConventionTranslator } from './convention-translator.js';
export { AxisMap, type Convention, type SignedAxis } from './convention.js';
export { LeftHandedSceneTranslator, TARGETS, translatorFor, type Target } from './targets.js';
