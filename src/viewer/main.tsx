import { render } from 'preact';
import { start } from './state/start.js';
import { App } from './ui/app.js';

start();
render(<App />, document.getElementById('app') as HTMLElement);
