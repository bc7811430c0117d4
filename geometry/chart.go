package geometry

// acceleration is the right-hand side −Γ(w, w) of the geodesic equation in a chart, at an offset
// from where the step began.
type acceleration func(offset, w Vec) Vec

// chartMove returns the change of coordinates for a step of velocity w and unit time. The geodesic
// equation is homogeneous, so this equals a step of length √h from w/√h.
func chartMove(retraction string, w Vec, bend acceleration) Vec {
	if retraction == "chart-line" {
		return w
	}
	// Classical Runge–Kutta. Its fourth acceleration changes only the velocity, which is not kept.
	a1 := bend(make(Vec, len(w)), w)
	w2 := w.Add(a1.Scale(0.5))
	a2 := bend(w.Scale(0.5), w2)
	a3 := bend(w2.Scale(0.5), w.Add(a2.Scale(0.5)))
	return w.Add(a1.Add(a2).Add(a3).Scale(1.0 / 6))
}
