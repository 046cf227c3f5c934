// Package sources hands the SDKs' source files from the root package, which alone can embed them,
// to the starters, without exporting them from the module.
package sources

import "io/fs"

// Files are under their paths in the repository. They are set by importing the root package.
var Files fs.FS
