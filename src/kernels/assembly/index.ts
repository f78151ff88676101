// AssemblyScript, compiled to WebAssembly by scripts/assembly.mjs. Arguments of type usize are addresses.
export { sketchStep, blend, takeLeap } from './anderson';
export { mergeCells } from './cells';
export { chainPass } from './chain';
export { meanSums, maximise, leapNorms, leap } from './maximise';
export { learnQueries, learnDocuments, sumByProfile, priorMeans, estimatePairs } from './pair-prior';
export { positionPass } from './position';
export { entryRange } from './roles';
export { tally } from './tally';
export { findTexts } from './texts';
