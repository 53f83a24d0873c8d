import { Callbacks, HALT } from 'after-do/callbacks';

class Article extends Callbacks.extend(class {}) {
  constructor(public text: string) {
    super();
  }

  publish() {
    return this.runCallbacks('publish', () => `published "${this.text}"`);
  }

  requireText() {
    if (this.text === '') return HALT;
  }
}

Article.defineCallbacks('publish', { skipAfterIfHalted: true });
Article.setCallback(
  'publish',
  'before',
  (article) => (article.text = article.text.trim()),
  'requireText',
);
Article.setCallback('publish', 'after', () => console.log('subscribers told'));
Article.setCallback('publish', 'around', (_, proceed) => {
  console.log('begin');
  proceed();
  console.log('commit');
});

class Placeholder extends Article {}
Placeholder.skipCallback('publish', 'before', 'requireText');

for (const article of [new Article(' Hello '), new Article(' '), new Placeholder(' ')]) {
  console.log(article.publish());
}

// Output:
// begin
// commit
// subscribers told
// published "Hello"
// false
// begin
// commit
// subscribers told
// published ""
