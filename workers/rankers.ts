import { expose } from 'comlink';
import { RankersService } from '../src/benches/rankers/service.ts';

expose(new RankersService());
