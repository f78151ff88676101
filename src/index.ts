export { InputError } from './util/errors.ts';
