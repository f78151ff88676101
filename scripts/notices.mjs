// What the packages' own licence files do not say. Each notice is a copyright, and a text in licence-texts.

const TENSORFLOW = [['Copyright Google LLC', 'Apache-2.0']];

/** In place of a licence file, for packages that ship none. */
export const OWN_NOTICES = {
  '@tensorflow/tfjs': TENSORFLOW,
  '@tensorflow/tfjs-backend-cpu': TENSORFLOW,
  '@tensorflow/tfjs-backend-wasm': TENSORFLOW,
  '@tensorflow/tfjs-backend-webgl': TENSORFLOW,
  '@tensorflow/tfjs-backend-webgpu': TENSORFLOW,
  '@tensorflow/tfjs-converter': TENSORFLOW,
  '@tensorflow/tfjs-core': TENSORFLOW,
  '@tensorflow/tfjs-data': TENSORFLOW,
  '@tensorflow/tfjs-layers': [
    ...TENSORFLOW,
    ['Copyright (c) 2015-2018 François Chollet, Google LLC, Microsoft and the respective contributors', 'MIT'],
  ],
  seedrandom: [['Copyright 2019 David Bau\nCopyright (C) 2010 Johannes Baagøe', 'MIT']],
  // Its file is mostly about its own dependencies, and only its small helpers reach a bundle.
  vite: [['Copyright (c) 2019-present, VoidZero Inc. and Vite contributors', 'MIT']],
};

/** Other people's work that a package has copied, or compiled into its WebAssembly. */
export const INNER_NOTICES = {
  '@tensorflow/tfjs-backend-wasm': [
    ['XNNPACK: Copyright (c) Facebook, Inc. and its affiliates. Copyright 2019 Google LLC', 'BSD-3-Clause'],
    ['pthreadpool: Copyright (c) 2017 Facebook Inc., 2015-2017 Georgia Institute of Technology', 'BSD-2-Clause'],
    ['FP16: Copyright (c) 2017 Facebook Inc., Georgia Institute of Technology', 'MIT'],
    ['FXdiv: Copyright (c) 2016 Marat Dukhan', 'MIT'],
    ['Emscripten: Copyright (c) 2010-2014 Emscripten authors', 'MIT'],
    ['musl: Copyright (c) 2005-2020 Rich Felker, et al.', 'MIT'],
  ],
  hyparquet: [['SnappyJS: Copyright (c) 2016 Zhipeng Jia', 'MIT']],
  'read-excel-file': [['saxen: Copyright (c) 2012 Vopilovskii Konstantin, 2017-present Nico Rehwaldt', 'MIT']],
  recharts: [['clsx: Copyright (c) Luke Edwards', 'MIT']],
  rolldown: [['esbuild: Copyright (c) 2020 Evan Wallace', 'MIT']],
  'hyparquet-compressors': [
    ['brotli.js: Copyright 2015 Devon Govett', 'MIT'],
    ['Brotli: Copyright 2013 Google Inc.', 'Apache-2.0'],
    ['fflate: Copyright (c) 2023 Arjun Barrett', 'MIT'],
  ],
};
