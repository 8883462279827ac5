package report

import (
	"fmt"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"
)

// The size of a picture, and of the margins around its plot.
const (
	plotWidth, plotHeight = 450, 330
	marginTop             = 8
	digitWidth            = 8
	marginRight           = 16
	marginBottom          = 42
)

type vector [2]float64

func (v vector) finite() bool { return finite(v[0]) && finite(v[1]) }

func finite(x float64) bool { return math.Abs(x) < 1e150 } // so that products stay finite too

// toFloat takes nil to 0.
func toFloat(r *big.Rat) float64 {
	if r == nil {
		return 0
	}
	f, _ := r.Float64()
	return f
}

// A box is a rectangle that grows to hold points. The zero value is empty.
type box struct {
	low, high vector
	filled    bool
}

func (b *box) add(v vector) {
	if !v.finite() {
		return
	}
	if !b.filled {
		*b = box{v, v, true}
	}
	for k := range v {
		b.low[k], b.high[k] = min(b.low[k], v[k]), max(b.high[k], v[k])
	}
}

// padded adds a share of each side's length at both ends, and gives a flat box some room.
func (b box) padded(share float64) box {
	for k := range b.low {
		length, size := b.high[k]-b.low[k], max(math.Abs(b.low[k]), math.Abs(b.high[k]))
		room := share * length
		if length <= 1e-11*size || length < 1e-150 {
			room = max(size/4, 1)
		}
		b.low[k], b.high[k] = b.low[k]-room, b.high[k]+room
	}
	return b
}

// at returns the point that lies the shares s and t of the way across and up.
func (b box) at(s, t float64) vector {
	return vector{b.low[0] + s*(b.high[0]-b.low[0]), b.low[1] + t*(b.high[1]-b.low[1])}
}

func (b box) corners() []vector { return []vector{b.at(0, 0), b.at(1, 0), b.at(1, 1), b.at(0, 1)} }

// A canvas is a figure with axes. It keeps a legend of what has been drawn.
type canvas struct {
	*document
	window box
	legend []markup
}

func openCanvas(d *document, title string, window box, names [2]string, wholeSteps bool) *canvas {
	c := &canvas{document: d, window: window}
	marginLeft := 64
	for _, t := range ticks(window.low[1], window.high[1]) {
		marginLeft = max(marginLeft, 26+digitWidth*len(tickLabel(t)))
	}
	d.put(`<figure><h2>%s</h2><svg role="img" aria-label="%[1]s" viewBox="%d %d %d %d">`+"\n", title,
		-marginLeft, -marginTop, marginLeft+plotWidth+marginRight, marginTop+plotHeight+marginBottom)
	for _, t := range ticks(window.low[0], window.high[0]) {
		if !wholeSteps || t == math.Trunc(t) {
			x := c.pixel(vector{t, 0})[0]
			d.put(`<path class="grid" d="M%.1f 0v%d"/><text x="%.1[1]f" y="%[3]d" text-anchor="middle">%s</text>`, x, plotHeight, plotHeight+16, tickLabel(t))
		}
	}
	for _, t := range ticks(window.low[1], window.high[1]) {
		y := c.pixel(vector{0, t})[1]
		d.put(`<path class="grid" d="M0 %.1fh%d"/><text x="-6" y="%.1f" text-anchor="end">%s</text>`, y, plotWidth, y+4, tickLabel(t))
	}
	d.put(`<text class="name" x="%d" y="%d" text-anchor="middle">%s</text>`, plotWidth/2, plotHeight+34, names[0])
	d.put(`<text class="name" transform="translate(%d %d) rotate(-90)" text-anchor="middle">%s</text>`, 12-marginLeft, plotHeight/2, names[1])
	d.put("\n"+`<svg width="%d" height="%d">`+"\n", plotWidth, plotHeight) // an inner svg clips
	return c
}

func (c *canvas) close() {
	c.put(`</svg><rect class="frame" width="%d" height="%d"/></svg>`+"\n<figcaption>", plotWidth, plotHeight)
	for _, entry := range c.legend {
		c.put("%s ", entry)
	}
	c.put("</figcaption></figure>\n")
}

// explain adds an entry to the legend, once. The sample is drawn around the origin.
func (c *canvas) explain(sample markup, meaning string) {
	entry := `<span><svg width="18" height="14" viewBox="-9 -7 18 14">` + sample + "</svg>" + escape(meaning) + "</span>"
	if meaning != "" && !slices.Contains(c.legend, entry) {
		c.legend = append(c.legend, entry)
	}
}

func (c *canvas) pixel(v vector) vector {
	const far = 1e6 // browsers draw nothing sensible beyond
	w := c.window
	x := plotWidth * (v[0] - w.low[0]) / (w.high[0] - w.low[0])
	y := plotHeight * (w.high[1] - v[1]) / (w.high[1] - w.low[1])
	return vector{max(-far, min(x, far)), max(-far, min(y, far))}
}

// path draws lines through points, as one element of the given class. The tip shows when it is pointed at.
func (c *canvas) path(class, meaning, tip string, lines ...[]vector) {
	var data strings.Builder
	for _, line := range lines {
		if len(line) < 2 || slices.ContainsFunc(line, func(v vector) bool { return !v.finite() }) {
			continue
		}
		data.WriteByte('M')
		for _, v := range line {
			p := c.pixel(v)
			fmt.Fprintf(&data, "%.1f %.1f ", p[0], p[1])
		}
	}
	if data.Len() == 0 {
		return
	}
	c.put(`<path class="%s" d="%s">%s</path>`+"\n", class, markup(data.String()), tooltip(tip))
	if class == "region" {
		c.explain(`<path class="region" d="M-8-6h16v12h-16z"/>`, meaning)
	} else {
		c.explain(`<path class="`+escape(class)+`" d="M-9 0h18"/>`, meaning)
	}
}

func (c *canvas) circle(class string, at vector, radius float64, tip string) {
	p := c.pixel(at)
	c.put(`<circle class="%s" cx="%.1f" cy="%.1f" r="%g" pointer-events="all">%s</circle>`+"\n", class, p[0], p[1], radius, tooltip(tip))
}

func tooltip(tip string) markup {
	if tip == "" {
		return ""
	}
	return "<title>" + escape(tip) + "</title>"
}

// ticks returns about five round numbers between low and high.
func ticks(low, high float64) []float64 {
	step := math.Pow(10, math.Floor(math.Log10((high-low)/3)))
	for _, factor := range []float64{5, 2} {
		if (high-low)/(step*factor) >= 3 {
			step *= factor
			break
		}
	}
	var all []float64
	for k := math.Ceil(low / step); k*step <= high && len(all) < 12; k++ {
		all = append(all, k*step)
	}
	return all
}

func tickLabel(t float64) string {
	if t == 0 {
		return "0"
	}
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(t, 'g', 13, 64), 64) // what was just written is a number
	return strconv.FormatFloat(rounded, 'g', -1, 64)
}
