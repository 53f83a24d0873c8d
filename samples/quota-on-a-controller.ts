import type { AddressInfo } from 'node:net';
import { provision } from 'after-do';
import express, { type Request, type Response } from 'express';
import { type Author, hasQuota } from './support/quota';

const authors: Record<string, Author> = {
  hobbyist: { plan: 'free', postCount: 0 },
  publisher: { plan: 'pro', postCount: 0 },
};
const authorOf = (request: Request) => authors[request.params.author as string];

class PostsController {
  create(request: Request, response: Response) {
    response.status(201).json({ posts: ++authorOf(request).postCount });
  }
}

provision(PostsController, 'create', {
  with: (_, request) => hasQuota(authorOf(request)),
  otherwise: (_, _request, response) =>
    response.status(402).json({ error: 'upgrade to post more' }),
});

// The route looks the method up on each request, so it can't hold one from before the guard.
const controller = new PostsController();
const app = express().post('/:author/posts', (request, response) =>
  controller.create(request, response),
);

const server = app.listen(0, '127.0.0.1', async () => {
  const { port } = server.address() as AddressInfo;
  for (const author of ['hobbyist', 'hobbyist', 'publisher', 'publisher']) {
    const response = await fetch(`http://127.0.0.1:${port}/${author}/posts`, { method: 'POST' });
    console.log(author, response.status, await response.text());
  }
  server.close().closeAllConnections();
});

// Output:
// hobbyist 201 {"posts":1}
// hobbyist 402 {"error":"upgrade to post more"}
// publisher 201 {"posts":1}
// publisher 201 {"posts":2}
