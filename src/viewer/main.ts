import { start } from './state/start.js';

// The solver gets to work while the far larger code of the page is still being read.
start();
const { mountApp } = await import('./ui/app.js');
mountApp(document.getElementById('app') as HTMLElement);
