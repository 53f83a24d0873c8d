// The same lifecycle on two hosts, both saving to SQLite. A halted save writes no row.
import { ModelCallbacks } from 'after-do/model';
import initSqlJs from 'sql.js';
import { BaseEntity, DataSource, EntitySchema } from 'typeorm';

const slugOf = (title: string) => title.toLowerCase().replaceAll(' ', '-');

async function withSmallModel() {
  const database = new (await initSqlJs()).Database();
  database.run('CREATE TABLE posts (slug TEXT)');

  class Row {
    isNew = true;
    slug = '';
    constructor(readonly title: string) {}

    validate() {
      return this.title !== '';
    }

    save() {
      database.run('INSERT INTO posts VALUES (?)', [this.slug]);
      this.isNew = false;
      return true;
    }
  }

  const Post = ModelCallbacks.extend(Row);
  Post.beforeSave((post) => (post.slug = slugOf(post.title)), { on: 'create' });
  Post.afterCreate((post) => console.log(`created ${post.slug}`));

  console.log(new Post('Hello World').save(), new Post('').save());
  console.log(database.exec('SELECT slug FROM posts')[0].values);
}

async function withTypeorm() {
  class Entity extends BaseEntity {
    id = '';
    slug = '';
    title = '';
  }

  // BaseEntity's `save` returns a promise without being declared async, so say so.
  const Post = ModelCallbacks.extend(Entity, {
    // The app assigns the keys here, so having one says nothing. With generated keys, `!post.hasId()` will do.
    isNew: async (post) => !(await Entity.existsBy({ id: post.id })),
    destroy: 'remove',
    async: true,
  });
  Post.beforeValidation(async (post) => post.title !== '');
  Post.beforeSave((post) => (post.slug = slugOf(post.title)));
  Post.afterCreate((post) => console.log(`created ${post.slug} with id ${post.id}`));

  const columns = {
    id: { type: String, primary: true },
    slug: { type: String },
  } as const;
  const entities = [new EntitySchema<Entity>({ name: 'Entity', target: Entity, columns })];
  const source = await new DataSource({ type: 'sqljs', entities, synchronize: true }).initialize();

  await Object.assign(new Post(), { id: 'p1', title: 'Hello Again' }).save();
  console.log(await new Post().save());
  console.log(await source.query('SELECT slug FROM entity'));
  await source.destroy();
}

void withSmallModel().then(withTypeorm);

// Output:
// created hello-world
// true false
// [ [ 'hello-world' ] ]
// created hello-again with id p1
// false
// [ { slug: 'hello-again' } ]
