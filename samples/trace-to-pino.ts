import { trace } from 'after-do/trace';
import pino from 'pino';
import { OrderService, Payments } from './support/shop';

const logger = pino({ base: null, timestamp: false }, process.stdout);

for (const Class of [OrderService, Payments]) {
  trace(Class, {
    log: ({ label, args, result, error, id, parentId }) =>
      logger.info({ id, parentId, args, result, err: error }, label),
  });
}

void new OrderService().place({ item: 'tea', count: 2, token: 'tok_4242' });

// Output:
// {"level":30,"id":3,"parentId":2,"args":[8],"result":"paid 8","msg":"Payments#receipt"}
// {"level":30,"id":2,"parentId":1,"args":[{"amount":8,"token":"[redacted]"}],"result":"paid 8","msg":"Payments#charge"}
// {"level":30,"id":1,"args":[{"item":"tea","count":2,"token":"[redacted]"}],"result":"paid 8","msg":"OrderService#place"}
