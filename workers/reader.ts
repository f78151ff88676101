import { expose } from 'comlink';
import { DECODERS } from '../src/formats/tables/decoders.ts';

expose(DECODERS);
