package polytope

// AdjacentByRank answers as Adjacent does, by other means: the rows tight at both ends have rank Dim - 1.
func (p *Polytope) AdjacentByRank(u, v int) bool {
	var rows []vector
	for _, r := range p.table.Tight[u].Meet(p.table.Tight[v]).Members() {
		rows = append(rows, p.rows[r][1:])
	}
	return rank(rows) == p.Dim()-1
}

// rank returns the rank of rows, by elimination. It overwrites the slice, but no vector.
func rank(rows []vector) int {
	found := 0
	for i, pivot := range rows {
		for j := range pivot {
			if pivot[j].Sign() == 0 {
				continue
			}
			found++
			for k := i + 1; k < len(rows); k++ {
				if rows[k][j].Sign() != 0 {
					rows[k] = difference(&pivot[j], rows[k], &rows[k][j], pivot)
				}
			}
			break
		}
	}
	return found
}
