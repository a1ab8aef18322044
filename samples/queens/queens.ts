/** Whether a queen in one of the rows above attacks the square. `board[row]` is the column of that row's queen. */
function attacked(board: Int8Array, row: number, column: number): boolean {
  for (let above = 0; above < row; above++) {
    const offset = board[above] - column;
    if (offset === 0 || Math.abs(offset) === row - above) return true;
  }
  return false;
}

/** The ways to fill the board from `row` down. Each task tries one square, on its own copy of the board. */
function countFrom(board: Int8Array, row: number): number {
  if (row === board.length) return 1;
  let solutions = 0;
  for (let column = 0; column < board.length; column++) {
    if (attacked(board, row, column)) continue;
    /** @task firstprivate(board) reduction(+: solutions) */
    {
      board[row] = column;
      solutions += countFrom(board, row + 1);
    }
  }
  /** @taskwait */
  return solutions;
}

/** The ways to put n queens on an n × n board so that none attacks another. */
export function countQueens(n: number): number {
  return countFrom(new Int8Array(n), 0);
}
