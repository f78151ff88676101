import { expose } from 'comlink';
import { RankersService } from '../src/rankers/service.ts';

expose(new RankersService());
