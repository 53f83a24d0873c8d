import { provision } from 'after-do';
import { type Author, hasQuota } from './support/quota';

class Post {
  errors: string[] = [];
  constructor(readonly author: Author) {}

  save() {
    this.author.postCount++;
    return true;
  }
}

provision(Post, 'save', {
  with: (post) => hasQuota(post.author),
  otherwise: (post) => {
    post.errors.push(`the ${post.author.plan} plan allows no more posts`);
    return false;
  },
});

for (const plan of ['free', 'pro'] as const) {
  const author = { plan, postCount: 0 };
  for (const post of [new Post(author), new Post(author)])
    console.log(plan, post.save(), post.errors);
}

// Output:
// free true []
// free false [ 'the free plan allows no more posts' ]
// pro true []
// pro true []
