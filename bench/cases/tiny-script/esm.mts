const squares = new Float64Array(100);

/** @parallelFor */
for (let i = 0; i < squares.length; i++) squares[i] = i * i;

console.log(squares.join());
