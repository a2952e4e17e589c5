// AssemblyScript. Arguments of type usize are byte addresses of column-major doubles; strides
// count doubles. Only correctly rounded operations are used, so every CPU gives the same bits.
export { gemm, mirror, upperGram, workspaceEnd } from './gemm';
export { axpby, dot, hadamard, largest, scaleColumns, scaleRows } from './vector';
export { makeReflector, reflectLeft, reflectRight } from './householder';
export { diagonaliseBidiagonal } from './bidiagonal';
export { deflate, updateAndMultiply, updateColumn } from './tridiagonal';
export { flushQueue, openQueue, queueLength } from './rotations';
export { factorTriangle, substitute } from './triangular';
export { jacobiSweep } from './jacobi';
export { spectralMap } from './spectral-map';
export { addSquares, clipColumn, ridgeColumn, stepColumn } from './factored';
export { vnsAverageDual, vnsAveragePrimal } from './vns';
