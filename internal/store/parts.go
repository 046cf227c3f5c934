package store

import (
	"bytes"
	"context"
	"crypto/sha256"
	"database/sql"
	"fmt"
	"maps"
	"slices"
)

const pieceSize = 4 << 20

func writeParts(ctx context.Context, tx *sql.Conn, match int64, p parts) error {
	for _, name := range slices.Sorted(maps.Keys(p)) {
		position := 0
		for piece := range slices.Chunk(p[name], pieceSize) {
			hash := sha256.Sum256(piece)
			if _, err := tx.ExecContext(ctx, "INSERT OR IGNORE INTO pieces VALUES (?, ?)", hash[:], piece); err != nil {
				return err
			}
			if _, err := tx.ExecContext(ctx, "INSERT INTO parts VALUES (?, ?, ?, ?)", match, name, position, hash[:]); err != nil {
				return err
			}
			position++
		}
	}
	return nil
}

func (s *Store) readParts(ctx context.Context, match int64) (parts, error) {
	p := parts{}
	return p, s.each(ctx, func(rows *sql.Rows) error {
		var name string
		var hash, piece sql.RawBytes
		if err := rows.Scan(&name, &hash, &piece); err != nil {
			return err
		}
		if sum := sha256.Sum256(piece); !bytes.Equal(sum[:], hash) {
			return fmt.Errorf("its part %q has been changed or lost", name)
		}
		p[name] = append(p[name], piece...)
		return nil
	}, "SELECT name, hash, data FROM parts LEFT JOIN pieces USING (hash) WHERE match = ? ORDER BY name, position", match)
}
