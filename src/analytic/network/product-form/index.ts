/** Open, closed and mixed networks of product form (Jackson 1957; Baskett, Chandy, Muntz and Palacios 1975). */
import type { NetworkModel } from "../../../scenario/model/model.js";
import { namedSolution } from "../../shared/solution.js";
import type { Solver } from "../../solver.js";
import { ANY_NETWORK, byStation, withTrafficError } from "../solutions.js";
import { trafficOf } from "../traffic/index.js";
import { EndToEnd } from "./end-to-end.js";
import { ProductFormNetwork } from "./network.js";
import { stationSolution } from "./station.js";

export const productForm: Solver<NetworkModel> = {
  method: "product form",
  byClass: true,
  wellConditioned: true,
  accepts: ANY_NETWORK,
  solve(model, limit) {
    const traffic = trafficOf(model);
    if (traffic.endless || traffic.error === Infinity) return undefined;
    const network = new ProductFormNetwork(model, limit);
    const endToEnd = new EndToEnd(network);
    return byStation(
      10,
      (station) => {
        const centre = network.centres[station];
        const occupancy = centre && network.occupancy(centre);
        return occupancy && withTrafficError(stationSolution(centre, occupancy, network), traffic, occupancy.condition);
      },
      (classIndex) => {
        const results = endToEnd.resultsOf(classIndex);
        return results && withTrafficError(namedSolution(0, results), traffic, results.condition);
      },
    );
  },
};
