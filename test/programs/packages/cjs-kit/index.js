module.exports = {
  base: 7,
  shift(x) {
    return x + this.base;
  },
};
