export * from '../mandelbrot/peer.js';
