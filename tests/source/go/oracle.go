// Renders each template of a job with text/template and sprig, and prints the outputs. One that fails gives null.
package main

import (
	"encoding/json"
	"os"
	"strings"
	"text/template"

	"github.com/Masterminds/sprig"
)

// A number with a point is a float, and any other an int.
func withNumbers(value any) any {
	switch value := value.(type) {
	case json.Number:
		if whole, err := value.Int64(); err == nil {
			return int(whole)
		}
		float, _ := value.Float64()
		return float
	case []any:
		items := make([]any, len(value))
		for index, item := range value {
			items[index] = withNumbers(item)
		}
		return items
	case map[string]any:
		items := map[string]any{}
		for key, item := range value {
			items[key] = withNumbers(item)
		}
		return items
	}
	return value
}

func main() {
	var job struct {
		Texts []string
		Data  any
	}
	file, err := os.Open(os.Args[1])
	if err != nil {
		panic(err)
	}
	decoder := json.NewDecoder(file)
	decoder.UseNumber()
	if err := decoder.Decode(&job); err != nil {
		panic(err)
	}
	functions := sprig.TxtFuncMap()
	outputs := make([]any, len(job.Texts))
	for index, text := range job.Texts {
		var output strings.Builder
		parsed, err := template.New("main").Option("missingkey=error").Funcs(functions).Parse(text)
		if err == nil && parsed.Execute(&output, withNumbers(job.Data)) == nil {
			outputs[index] = output.String()
		}
	}
	json.NewEncoder(os.Stdout).Encode(outputs)
}
