import assert from 'node:assert/strict';
import { SqlError } from '../../dist/model/errors.js';
import { Conversation } from '../../dist/server/conversation.js';

describe('a session that its host ends', () => {
  /** A real host hits this moment only now and then, so the channel here closes at just that point. */
  it('reports 08S01 when its channel closes between two checks', () => {
    let isEnded = false;
    const sent = [];
    const channel = {
      receive() {
        isEnded = true;
        return 'closed';
      },
      send: (frame) => sent.push(frame),
      close() {},
    };
    const supervisor = {
      largestFrame: 1024,
      checkProgress() {
        if (isEnded) throw new SqlError('disconnected', 'The host is stopping.');
      },
    };
    new Conversation(channel, supervisor).serve((_, { checkProgress }) => checkProgress(), { op: 'connect' });
    assert.match(Buffer.concat(sent).toString('latin1'), /08S01/);
  });
});
