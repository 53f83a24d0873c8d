// What docs/models.md says of Mongoose and Sequelize. No database is reached.
const assert = require('node:assert/strict');
const { test } = require('node:test');
const mongoose = require('mongoose');
const { Model } = require('sequelize');
const { load } = require('./support');

const { ModelCallbacks } = load('after-do/model');

function postModel(name, options, log) {
  const schema = new mongoose.Schema({ title: String }, { autoCreate: false, autoIndex: false });
  schema.pre('validate', () => void log.push('validate'));
  const Post = mongoose.model(name, schema);
  Post.prototype.$collection.insertOne = async () => log.push('insert');
  ModelCallbacks.extend(Post, options).beforeSave(() => log.push('beforeSave'));
  return Post;
}

test('Mongoose validates twice, unless validate is false', async () => {
  const log = [];
  await new (postModel('Twice', {}, log))().save();
  assert.deepEqual(log.splice(0), ['validate', 'beforeSave', 'validate', 'insert']);
  await new (postModel('Once', { validate: false }, log))().save();
  assert.deepEqual(log, ['beforeSave', 'validate', 'insert']);
});

test("Mongoose's create passes the callbacks by", async () => {
  const log = [];
  await postModel('Created', { validate: false }, log).create({ title: 'a' });
  assert.deepEqual(log, ['validate', 'insert']);
});

test("Sequelize's members clash", () => {
  assert.throws(() => ModelCallbacks.extend(class extends Model {}), /already has a member/);
});
