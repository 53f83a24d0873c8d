// One span per call. With a real exporter, OpenTelemetry follows them over several processes.
import { SpanStatusCode } from '@opentelemetry/api';
import {
  InMemorySpanExporter,
  NodeTracerProvider,
  SimpleSpanProcessor,
} from '@opentelemetry/sdk-trace-node';
import { trace } from 'after-do/trace';
import { Inventory, OrderService, Payments } from './support/shop';

const exporter = new InMemorySpanExporter();
const provider = new NodeTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] });
provider.register();

for (const Class of [OrderService, Inventory, Payments]) {
  trace(Class, { tracer: provider.getTracer('shop') });
}

function printSpans(parentId?: string, indent = '') {
  for (const span of exporter.getFinishedSpans()) {
    if (span.parentSpanContext?.spanId !== parentId) continue;
    console.log(indent + span.name + (span.status.code === SpanStatusCode.ERROR ? ' failed' : ''));
    printSpans(span.spanContext().spanId, `${indent}  `);
  }
}

const orders = new OrderService();
const overlapping = [2, 3, 99].map((count) =>
  orders.place({ item: 'tea', count, token: 'tok_4242' }),
);
void Promise.allSettled(overlapping).then(() => printSpans());

// Output:
// OrderService#place failed
//   Inventory#reserve failed
// OrderService#place
//   Inventory#reserve
//   Payments#charge
//     Payments#receipt
// OrderService#place
//   Inventory#reserve
//   Payments#charge
//     Payments#receipt
