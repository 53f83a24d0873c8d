import { AfterDo } from 'after-do';

class Thermostat {
  #degrees = 18;

  get degrees() {
    return this.#degrees;
  }

  set degrees(value) {
    this.#degrees = value;
  }
}

AfterDo.of(Thermostat).before('set degrees', (degrees, thermostat) => {
  console.log(`from ${thermostat.degrees} to ${degrees}`);
});

new Thermostat().degrees = 21;

// Output:
// from 18 to 21
