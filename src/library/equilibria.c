#include "analysis/equilibria/equilibria.h"

#include "library/indexing.h"

int hz_equilibria_count(const hz_equilibria *equilibria)
{
    return equilibria->set.list.count;
}

bool hz_equilibria_complete(const hz_equilibria *equilibria)
{
    return equilibria->set.completeness == HZ_PROVED_COMPLETE;
}

static const hz_equilibrium *entry(const hz_equilibria *equilibria, int index)
{
    return HZ_ITEM(equilibria->set.list, index);
}

const char *hz_equilibria_name(const hz_equilibria *equilibria, int index)
{
    return entry(equilibria, index) ? entry(equilibria, index)->name : NULL;
}

hz_stability hz_equilibria_stability(const hz_equilibria *equilibria, int index)
{
    return entry(equilibria, index) ? entry(equilibria, index)->stability : HZ_MARGINAL;
}

double hz_equilibria_state(const hz_equilibria *equilibria, int index, int variable)
{
    return entry(equilibria, index) && hz_is_index(variable, equilibria->system.n)
               ? hz_coordinate(entry(equilibria, index), variable)
               : NAN;
}

const char *hz_equilibria_gap(const hz_equilibria *equilibria)
{
    return equilibria->set.gap;
}

int hz_equilibria_eigenvalue_count(const hz_equilibria *equilibria, int index)
{
    return entry(equilibria, index) ? entry(equilibria, index)->order : 0;
}

static hz_eigenvalue eigenvalue(const hz_equilibria *equilibria, int index, int k)
{
    return hz_is_index(k, hz_equilibria_eigenvalue_count(equilibria, index))
               ? entry(equilibria, index)->eigenvalues[k]
               : (hz_eigenvalue){NAN, NAN, NAN};
}

double hz_equilibria_eigenvalue_real(const hz_equilibria *equilibria, int index, int k)
{
    return eigenvalue(equilibria, index, k).re;
}

double hz_equilibria_eigenvalue_imag(const hz_equilibria *equilibria, int index, int k)
{
    return eigenvalue(equilibria, index, k).im;
}

static bool has_coefficient(const hz_equilibrium *equilibrium, int k)
{
    return equilibrium && equilibrium->charpoly && k >= 1 && k <= equilibrium->order;
}

double hz_equilibria_coefficient(const hz_equilibria *equilibria, int index, int k)
{
    const hz_equilibrium *equilibrium = entry(equilibria, index);
    return has_coefficient(equilibrium, k) ? equilibrium->charpoly[k - 1] : NAN;
}

double hz_equilibria_hurwitz(const hz_equilibria *equilibria, int index, int k)
{
    const hz_equilibrium *equilibrium = entry(equilibria, index);
    return has_coefficient(equilibrium, k) ? equilibrium->hurwitz[k - 1] : NAN;
}
