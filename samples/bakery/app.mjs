// A program that knows nothing of after-do. Try: npx after-do trace -- node app.mjs
import { place } from './orders.mjs';

await place('rye', 2, 'tok_4242');
await place('bun', 50, 'tok_4242').catch(() => {});
