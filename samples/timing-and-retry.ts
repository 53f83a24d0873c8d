// Arounds nest, the first added outermost: the timing covers all the attempts.
import { hook } from 'after-do';

class Weather {
  private failuresLeft = 2;

  async forecast(city: string) {
    if (this.failuresLeft-- > 0) throw new Error('timed out');
    return `rain in ${city}`;
  }
}

hook(Weather, 'forecast', {
  async around(call, proceed) {
    const start = performance.now();
    try {
      return await proceed();
    } finally {
      console.log(`${call.method} took ${(performance.now() - start).toFixed(1)} ms`);
    }
  },
});

hook(Weather, 'forecast', {
  async around(_, proceed) {
    for (let attempt = 1; ; attempt++) {
      try {
        return await proceed();
      } catch (error) {
        if (attempt === 3) throw error;
        console.log(`attempt ${attempt}: ${error}`);
      }
    }
  },
});

void new Weather().forecast('Bergen').then(console.log);

// Output:
// attempt 1: Error: timed out
// attempt 2: Error: timed out
// forecast took 2.5 ms
// rain in Bergen
