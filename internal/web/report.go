package web

import (
	"crypto/sha256"
	"encoding/base64"
	"html/template"
	"io"
	"regexp"
	"strings"

	"github.com/hustings/hustings/internal/report/timeline"
)

var (
	importLine = regexp.MustCompile(`(?m)^import \{[^}]*\} from "\./([a-z]+\.js)";\n`)
	exportWord = regexp.MustCompile(`(?m)^export `)
)

func page(name string) string {
	data, err := files.ReadFile("pages/" + name)
	if err != nil {
		panic(err) // it is embedded
	}
	return strings.ReplaceAll(string(data), "\r\n", "\n") // a browser would, before it checks the hash
}

// bundle writes a module after those that it imports, as one script. A page that is opened
// from a disk cannot import, so the top-level names of these modules must all differ.
func bundle(script *strings.Builder, module string, done map[string]bool) {
	if done[module] {
		return
	}
	done[module] = true
	source := page(module)
	for _, found := range importLine.FindAllStringSubmatch(source, -1) {
		bundle(script, found[1], done)
	}
	script.WriteString(exportWord.ReplaceAllString(importLine.ReplaceAllString(source, ""), ""))
}

// Report writes a match as one page that needs nothing else. summary is shown where
// scripts do not run, as in a mail program's preview.
func Report(w io.Writer, whole *timeline.Whole, summary string) error {
	var script strings.Builder
	bundle(&script, "report.js", map[string]bool{})
	style := page("base.css") + page("dashboard.css")
	hash := func(source string) string {
		sum := sha256.Sum256([]byte(source))
		return "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
	}
	return template.Must(template.New("").Parse(page("report.html"))).Execute(w, map[string]any{
		"Policy": "default-src 'none'; base-uri 'none'; form-action 'none'; script-src " + hash(script.String()) + "; style-src " + hash(style),
		"Script": template.JS(script.String()), "Style": template.CSS(style), "Whole": whole, "Summary": summary,
	})
}
