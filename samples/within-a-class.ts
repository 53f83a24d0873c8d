import { type AddCallback, AfterDo } from 'after-do';

class Playlist {
  // Declared, so that `Playlist.after` is typed wherever the class is used.
  declare static after: AddCallback;

  static {
    AfterDo.extend(this).after('add', 'clear', function () {
      this.#save();
    });
  }

  songs: string[] = [];

  add(song: string) {
    this.songs.push(song);
  }

  clear() {
    this.songs = [];
  }

  #save() {
    console.log('saved', this.songs);
  }
}

Playlist.after('clear', () => console.log('silence'));

const playlist = new Playlist();
playlist.add('Blue Moon');
playlist.clear();

// Output:
// saved [ 'Blue Moon' ]
// saved []
// silence
