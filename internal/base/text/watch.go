package text

import (
	"context"
	"io"
	"io/fs"
)

// Watch reads a file until ctx ends, and tells progress, if that is not nil, how many
// MiB of a large one have been read.
func Watch(ctx context.Context, file fs.File, progress func(done, total int)) io.Reader {
	w := &watcher{ctx: ctx, file: file, progress: progress}
	if info, err := file.Stat(); err == nil && progress != nil {
		w.total = int(info.Size() >> 20)
	}
	return w
}

type watcher struct {
	ctx         context.Context
	file        fs.File
	progress    func(done, total int)
	read, total int
}

func (w *watcher) Read(p []byte) (int, error) {
	if err := w.ctx.Err(); err != nil {
		return 0, err
	}
	n, err := w.file.Read(p)
	if w.read += n; w.total > 4 {
		w.progress(w.read>>20, w.total)
	}
	return n, err
}
