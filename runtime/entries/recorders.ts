// The entry for the tools that record a run: profiles, traces and waveforms.
export { formatProfile } from '../tools/profile/profile-text.js';
export { recordProfile } from '../tools/profile/profile.js';
export { recordTrace } from '../tools/trace/trace.js';
export { recordWaveform } from '../tools/waveform.js';
