package text

import (
	"context"
	"io"
	"io/fs"
)

// Watch reads a file until ctx ends, and tells progress, if that is not nil, how many
// MiB of a large one have been read. If the file can be read at any place, the result
// also has the methods ReadAt and Size.
func Watch(ctx context.Context, file fs.File, progress func(done, total int)) io.Reader {
	w := &watcher{ctx: ctx, file: file, progress: progress}
	info, err := file.Stat()
	if err != nil {
		return w
	}
	if progress != nil {
		w.total = int(info.Size() >> 20)
	}
	if at, ok := file.(io.ReaderAt); ok && info.Mode().IsRegular() && info.Size() > 0 {
		return &placeWatcher{w, at, info.Size()}
	}
	return w
}

type watcher struct {
	ctx         context.Context
	file        fs.File
	progress    func(done, total int)
	read, total int
}

// Err is not nil once the reading should stop, for those who work on a copy of the file.
func (w *watcher) Err() error { return w.ctx.Err() }

func (w *watcher) Read(p []byte) (int, error) {
	if err := w.Err(); err != nil {
		return 0, err
	}
	return w.count(w.file.Read(p))
}

func (w *watcher) count(n int, err error) (int, error) {
	if w.read += n; w.total > 4 {
		w.progress(min(w.read>>20, w.total), w.total)
	}
	return n, err
}

type placeWatcher struct {
	*watcher
	at   io.ReaderAt
	size int64
}

func (w *placeWatcher) Size() int64 { return w.size }

func (w *placeWatcher) ReadAt(p []byte, offset int64) (int, error) {
	if err := w.Err(); err != nil {
		return 0, err
	}
	return w.count(w.at.ReadAt(p, offset))
}
