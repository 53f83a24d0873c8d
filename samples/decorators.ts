import { after, before, provision } from 'after-do/decorators';

class Account {
  balance = 10;

  @provision({ with: (account, amount) => amount <= account.balance })
  @before((amount) => console.log(`withdrawing ${amount}`))
  @after((_, account) => console.log(`${account.balance} left`))
  withdraw(amount: number) {
    this.balance -= amount;
    return true;
  }
}

const account = new Account();
console.log(account.withdraw(7));
console.log(account.withdraw(7));

// Output:
// withdrawing 7
// 3 left
// true
// false
