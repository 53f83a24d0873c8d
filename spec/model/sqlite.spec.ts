import { expect } from 'chai';
import initSqlJs from 'sql.js';
import { BaseEntity, DataSource, EntitySchema } from 'typeorm';
import { ModelCallbacks } from '../../lib/model';
import { nextTurn } from '../support';

describe('a model on SQLite', () => {
  it('writes what its callbacks made, and no row when halted', async () => {
    const database = new (await initSqlJs()).Database();
    database.run('CREATE TABLE posts (title TEXT, slug TEXT)');
    const Post = ModelCallbacks.extend(
      class {
        isNew = true;
        constructor(public title) {}
        validate() {
          return this.title !== '';
        }
        save() {
          database.run('INSERT INTO posts VALUES (?, ?)', [this.title, this.slug]);
          return true;
        }
      },
    );
    Post.beforeCreate((post) => post.title !== 'Spam');
    Post.beforeSave((post) => (post.slug = post.title.toLowerCase()));
    expect(['Hello', '', 'Spam'].map((title) => new Post(title).save())).to.eql([
      true,
      false,
      false,
    ]);
    expect(database.exec('SELECT * FROM posts')[0].values).to.eql([['Hello', 'hello']]);
    database.close();
  });

  it("does the same through TypeORM's BaseEntity", async () => {
    class Post extends BaseEntity {}
    ModelCallbacks.extend(Post, { isNew: (post) => !post.hasId(), destroy: 'remove', async: true });
    const columns = {
      id: { type: Number, primary: true, generated: true },
      title: { type: String },
    };
    const entities = [new EntitySchema({ name: 'Post', target: Post, columns })];
    const source = await new DataSource({
      type: 'sqljs',
      entities,
      synchronize: true,
    }).initialize();
    const titles = async () =>
      (await source.query('SELECT title FROM post')).map(({ title }) => title);
    const log = [];
    Post.beforeSave((post) => nextTurn(post.title !== 'Spam'));
    Post.afterCreate(async (post) => log.push(post.id, await titles()));
    Post.beforeUpdate((post) => (post.title += '!'));
    Post.beforeDestroy((post) => !post.title.endsWith('!'));

    const post = Post.create({ title: 'Hello' });
    expect(await post.save()).to.equal(post);
    expect(await Post.create({ title: 'Spam' }).save()).to.equal(false);
    await post.save();
    expect([await post.remove(), await titles(), log]).to.eql([false, ['Hello!'], [1, ['Hello']]]);
    post.title = 'Bye';
    await post.remove();
    expect(await titles()).to.eql([]);
    await source.getRepository(Post).save(Post.create({ title: 'Spam' }));
    expect(await titles(), 'a repository passes the callbacks by').to.eql(['Spam']);
    await source.destroy();
  });
});
