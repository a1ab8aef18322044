// The entry `tsomp/register`.
import { installLoader } from './install.js';

installLoader();
