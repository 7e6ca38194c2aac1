export { runDemo, type Demo, type DemoOptions } from './run-demo.js';
