import { expect } from 'chai';
import sinon from 'sinon';
import { CallbackError, NonExistingMethodError } from '../../lib';
import { Callbacks } from '../../lib/callbacks';
import { ModelCallbacks } from '../../lib/model';
import { nextTurn, recorder, throwing, thrownBy } from '../support';

const lifecycle = (Operation) => [
  'beforeValidation',
  `beforeValidationOn${Operation}`,
  'validate',
  'afterValidation',
  `afterValidationOn${Operation}`,
  'beforeSave',
  `before${Operation}`,
  'save',
  `after${Operation}`,
  'afterSave',
];
const ADDERS = [
  ...new Set([...lifecycle('Create'), ...lifecycle('Update'), 'beforeDestroy', 'afterDestroy']),
].filter((name) => /^(before|after)/.test(name));

describe('a model', () => {
  let log, note;

  function hostClass() {
    return class Post {
      isNew = true;
      valid = true;
      validate() {
        log.push('validate');
        return this.valid;
      }
      save(...args) {
        log.push('save');
        this.isNew = false;
        return args;
      }
      destroy() {
        log.push('destroy');
        return 'destroyed';
      }
    };
  }

  beforeEach(() => ({ log, note } = recorder()));

  const hosts = {
    synchronous: { extend: (Host) => ModelCallbacks.extend(Host), wrap: (callback) => callback },
    async: {
      extend: (Host) =>
        ModelCallbacks.extend(
          class extends Host {
            async validate() {
              return super.validate();
            }
            async save(...args) {
              return super.save(...args);
            }
            async destroy() {
              return super.destroy();
            }
          },
          { isNew: async (post) => post.isNew },
        ),
      wrap: (callback) => () => nextTurn().then(callback),
    },
    'marked async': {
      extend: (Host) => ModelCallbacks.extend(Host, { async: true }),
      wrap: (callback) => async () => callback(),
    },
  };

  for (const [kind, { extend, wrap }] of Object.entries(hosts)) {
    describe(`with a ${kind} host`, () => {
      let Post;
      const noteAll = () => ADDERS.forEach((name) => Post[name](wrap(note(name))));

      beforeEach(() => (Post = extend(hostClass())));

      it('runs the lifecycle for create, update and destroy', async () => {
        noteAll();
        const post = new Post();
        const saved = post.save(1, 2);
        expect(saved instanceof Promise).to.equal(kind !== 'synchronous');
        expect([await saved, await post.save(), await post.destroy()]).to.eql([
          [1, 2],
          [],
          'destroyed',
        ]);
        expect(log).to.eql([
          ...lifecycle('Create'),
          ...lifecycle('Update'),
          'beforeDestroy',
          'destroy',
          'afterDestroy',
        ]);
      });

      for (const [index, step] of lifecycle('Create').entries()) {
        if (!step.startsWith('before')) continue;
        it(`stops when ${step} returns false`, async () => {
          noteAll();
          Post[step](
            wrap(() => false),
            note('never'),
          );
          expect([await new Post().save(), log]).to.eql([
            false,
            lifecycle('Create').slice(0, index + 1),
          ]);
        });
      }

      it('stops when validate or beforeDestroy returns false', async () => {
        noteAll();
        Post.beforeDestroy(wrap(() => false));
        const post = Object.assign(new Post(), { valid: false });
        expect([await post.save(), await post.destroy()]).to.eql([false, false]);
        expect(log).to.eql([...lifecycle('Create').slice(0, 3), 'beforeDestroy']);
      });

      it('stops only its own chain when an after returns false', async () => {
        noteAll();
        for (const name of ['afterValidation', 'afterCreate'])
          Post[name](
            wrap(() => false),
            note('never'),
          );
        expect([await new Post().save(), log]).to.eql([[], lifecycle('Create')]);
      });

      it('goes by what isNew said at the start for on', async () => {
        Post.afterSave(note('created'), { on: 'create' });
        Post.afterSave(note('updated'), { on: 'update' });
        Post.beforeDestroy(note('unsaved'), { on: 'create' });
        const post = new Post();
        for (const method of ['destroy', 'save', 'save', 'destroy']) await post[method]();
        expect(log.filter((entry) => !['validate', 'save', 'destroy'].includes(entry))).to.eql([
          'unsaved',
          'created',
          'updated',
        ]);
      });
    });
  }

  describe('callback', () => {
    let Post;
    beforeEach(() => {
      Post = ModelCallbacks.extend(hostClass());
      Post.prototype.stamp = note('stamp');
      Post.prototype.validate = undefined;
    });

    it('runs in the order declared, parents and subclasses alike', () => {
      class Draft extends Post {}
      Post.afterSave(note(1), note(2));
      Draft.afterSave('stamp');
      Post.afterSave(note(3));
      new Draft().save();
      new Post().save();
      expect(log).to.eql(['save', 1, 2, 'stamp', 3, 'save', 1, 2, 3]);
    });

    it('stops nothing by a failed condition or another falsy value', () => {
      Post.beforeSave(() => false, { if: false });
      Post.beforeSave(
        () => 0,
        () => null,
        'stamp',
      );
      new Post().save();
      expect(log).to.eql(['stamp', 'save']);
    });

    it('is kept per set of options when its name is repeated', () => {
      for (const on of ['create', 'update', 'create']) Post.beforeSave('stamp', { on });
      const post = new Post();
      post.save();
      post.save();
      expect(log).to.eql(['stamp', 'save', 'stamp', 'save']);
    });

    it('can be skipped, and joined by an around, through the chain methods', () => {
      class Draft extends Post {}
      Post.beforeSave('stamp');
      Draft.skipCallback('save', 'before', 'stamp');
      Draft.setCallback('save', 'around', (_, proceed) => log.push('begin') && log.push(proceed()));
      new Draft().save(1);
      Draft.beforeCreate(() => false);
      expect([new Draft().save(), log]).to.eql([false, ['begin', 'save', [1], 'begin', false]]);
    });

    it('runs when its chain, or half of it, is run by name', () => {
      class Loaded extends Post {
        constructor() {
          super();
          this.runCallbacks('initialize');
        }
      }
      Post.afterInitialize(note('first'), note('second'));
      Post.beforeSave(note('before'));
      Post.afterSave(note('after'));
      const post = new Loaded();
      for (const name of ['save', 'afterSave', 'beforeSave']) post.runCallbacks(name);
      expect(log).to.eql(['first', 'second', 'before', 'after', 'after', 'before']);
    });

    it("is wrapped when it throws, unlike the host's own methods", () => {
      const own = new Error('own');
      expect(
        thrownBy(() => Object.assign(new Post(), { validate: throwing(own) }).save()),
      ).to.equal(own);
      Post.beforeCreate(throwing(own));
      expect(() => new Post().save()).to.throw(CallbackError, 'Post#create');
    });

    it('refuses an unknown value for on', () => {
      expect(() => Post.beforeSave('stamp', { on: 'destroy' })).to.throw(
        TypeError,
        "'create', 'update', but is 'destroy'",
      );
    });

    it('never has a promise taken as a yes, and nor have validate and isNew', () => {
      for (const member of ['validate', 'isNew']) {
        const post = Object.assign(new Post(), { [member]: async () => false });
        expect(() => post.save()).to.throw(CallbackError, 'async: true');
      }
      Post.beforeSave(async () => false);
      expect(() => new Post().save()).to.throw(CallbackError, 'async: true');
      expect(log).to.eql([]);
    });
  });

  describe('host', () => {
    it('may name its members, with isNew a method that is asked once', () => {
      const fresh = sinon.stub().returns(true);
      class Row {}
      Object.assign(Row.prototype, {
        fresh,
        persist: note('persist'),
        check: note('check'),
        remove: note('remove'),
      });
      ModelCallbacks.extend(Row, {
        isNew: 'fresh',
        save: 'persist',
        validate: 'check',
        destroy: 'remove',
      });
      Row.afterCreate(note('created'), { on: 'create' });
      Row.afterDestroy(note('destroyed'));
      new Row().persist();
      new Row().remove();
      expect([log, fresh.callCount]).to.eql([
        ['check', 'persist', 'created', 'remove', 'destroyed'],
        1,
      ]);
    });

    it('may lack validate and destroy, but not save, isNew or a member that it names', () => {
      const bare = () =>
        class Bare {
          save() {}
        };
      for (const options of [{ save: 'persist' }, { validate: 'check' }, { destroy: 'remove' }]) {
        const Bare = bare();
        expect(() => ModelCallbacks.extend(Bare, options)).to.throw(NonExistingMethodError);
        expect(Reflect.ownKeys(Bare.prototype)).to.eql(['constructor', 'save']);
      }
      expect(() => new (ModelCallbacks.extend(bare()))().save()).to.throw(
        NonExistingMethodError,
        "'isNew'",
      );
    });

    it('is extended once: a repeat changes nothing, and other options are refused', () => {
      const Post = ModelCallbacks.extend(hostClass());
      Post.beforeSave(note('before'));
      new (ModelCallbacks.extend(
        class extends ModelCallbacks.extend(Post, { save: 'save' }) {},
      ))().save();
      expect(log).to.eql(['validate', 'before', 'save']);
      expect(() => ModelCallbacks.extend(Post, { async: true })).to.throw(
        TypeError,
        "another 'async'",
      );
    });

    it('leaves validating to the host with validate: false, and still runs the callbacks', () => {
      const Post = ModelCallbacks.extend(hostClass(), { validate: false });
      Post.afterValidation(note('validated'));
      new Post().save();
      expect(log).to.eql(['validated', 'save']);
    });

    it('keeps its own members and chains', () => {
      const Chained = Callbacks.extend(hostClass());
      Chained.defineCallbacks('update');
      expect(() => ModelCallbacks.extend(Chained)).to.throw(TypeError, "a chain 'update'");
      expect(() => ModelCallbacks.extend(Object.assign(hostClass(), { afterSave() {} }))).to.throw(
        TypeError,
        "'afterSave'",
      );
    });
  });
});
