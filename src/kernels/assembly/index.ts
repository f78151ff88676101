// AssemblyScript, compiled to WebAssembly by scripts/assembly.mjs. Arguments of type usize are addresses.
export { sketchStep, blend, takeLeap, findScales, findBuckets } from './anderson';
export { mergeCells } from './cells';
export { chainPass } from './chain';
export { digest } from './digest';
export { scanLists } from './lists';
export { meanSums, maximise, leapNorms, leap } from './maximise';
export { learnQueries, learnDocuments, sumByProfile, priorMeans, estimatePairs, centre } from './pair-prior';
export { positionPass } from './position';
export { touched } from './roles';
export { tally, addToBlocks } from './tally';
export { findTexts } from './texts';
