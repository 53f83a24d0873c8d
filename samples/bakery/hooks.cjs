const { hook, provision } = require('after-do');
const { modules } = require('after-do/modules');

hook(modules('*.mjs'), ['price', 'take'], {
  after: (call) => console.log(call.label, call.args, call.result),
});
provision(modules('orders.mjs'), 'place', {
  with: (_, item, count) => count < 10,
  otherwise: (_, item) => console.log(`too many of ${item}`),
});
