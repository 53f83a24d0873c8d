// A small application that knows nothing of hooks, for the samples on tracing.
import { setTimeout as sleep } from 'node:timers/promises';

export class Inventory {
  private stock: Record<string, number> = { tea: 10, jam: 3 };

  reserve(item: string, count: number) {
    if (this.stock[item] < count) throw new RangeError(`only ${this.stock[item]} left`);
    return (this.stock[item] -= count);
  }
}

export class Payments {
  async charge(payment: { amount: number; token: string }) {
    await sleep(10);
    return this.receipt(payment.amount);
  }

  receipt(amount: number) {
    return `paid ${amount}`;
  }
}

export class OrderService {
  private inventory = new Inventory();
  private payments = new Payments();

  async place({ item, count, token }: { item: string; count: number; token: string }) {
    this.inventory.reserve(item, count);
    return this.payments.charge({ amount: count * 4, token });
  }
}
