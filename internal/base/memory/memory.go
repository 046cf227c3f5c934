// Package memory knows how much memory this process can have.
package memory

import "sync"

// Limit returns the tightest one, with words such as "this machine has". It is 0 where that is not known.
var Limit = sync.OnceValues(find)
