// NODE_OPTIONS loads this into a solver that is a Node program of its own, to list what it loads.
import { watchLoading } from './loaded-files.js';

const listFile = process.env.NUCBENCH_LOADED;
if (listFile) process.on('exit', watchLoading(listFile));
