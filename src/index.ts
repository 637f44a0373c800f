export { GpuError, InputError, TooLargeError } from './base/errors.js';
export { StudyError } from './study/study-error.js';
