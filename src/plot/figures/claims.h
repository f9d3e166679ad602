/* Where claims over two names hold, and where they fail. */
#ifndef HZ_PLOT_CLAIMS_H
#define HZ_PLOT_CLAIMS_H

#include "analysis/claims/check.h"
#include "plot/page/figure.h"

bool hz_can_plot_claim(const hz_claim *claim);

/* A panel for each such claim. */
void hz_plot_claims(hz_figure *figure, const hz_style *style, hz_claim_results results,
                    const hz_parallel *parallel);

#endif
