import { expose } from 'comlink';
import { Workbench } from '../src/lab/workbench/workbench.ts';

expose(new Workbench());
