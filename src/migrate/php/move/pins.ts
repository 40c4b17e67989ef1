export { Stays as Pins } from './stays.js';
