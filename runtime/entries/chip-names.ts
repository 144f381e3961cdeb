// The entry for the chips' names alone, for the launcher, which must stay small.
export { chipNameOf } from '../api/chips/names.js';
