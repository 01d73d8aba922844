export interface Vehicle {
  emsId: string;
  vehicleId: string;
  status: string;
  facilityId?: string;
  arrivalTime: string;
  latitude?: string;
  longitude?: string;
}

export interface Helicopter {
  resourceId: string;
  name: string;
  code: string;
  availability: string;
  comment?: string;
  latitude?: string;
  longitude?: string;
  lastUpdateTime: string;
}

interface Traffic {
  arrived: number;
  enRoute: number;
}

export interface FacilityLine extends Traffic {
  facilityId: string;
  facilityName?: string;
  /** Null while no ambulance is there. */
  meanWaitSeconds: number | null;
  longestWaitSeconds: number | null;
}

export interface AgencyLine extends Traffic {
  emsId: string;
  emsName: string;
  available: number;
}

export interface BoardView {
  facilities: FacilityLine[];
  agencies: AgencyLine[];
  vehicles: Vehicle[];
  helicopters: Helicopter[];
}

const having = (vehicles: readonly Vehicle[], status: string): Vehicle[] =>
  vehicles.filter((vehicle) => vehicle.status === status);

const trafficOf = (vehicles: readonly Vehicle[]): Traffic => ({
  arrived: having(vehicles, 'at_facility').length,
  enRoute: having(vehicles, 'en_route').length,
});

function groupBy(
  vehicles: readonly Vehicle[],
  key: 'facilityId' | 'emsId',
): Map<string | undefined, Vehicle[]> {
  const groups = new Map<string | undefined, Vehicle[]>();
  for (const vehicle of vehicles) {
    const group = groups.get(vehicle[key]) ?? [];
    group.push(vehicle);
    groups.set(vehicle[key], group);
  }
  return groups;
}

/** What EMResource shows. A post changes only the units that it lists, and the latest post wins. */
export class Board {
  private readonly vehicles = new Map<string, Vehicle>();
  private readonly helicopters = new Map<string, Helicopter>();
  private readonly facilityNames = new Map<string, string | undefined>();
  private readonly agencyNames = new Map<string, string>();

  setVehicle(vehicle: Vehicle, emsName: string, facilityName?: string): void {
    const { emsId, vehicleId, facilityId, status } = vehicle;
    this.agencyNames.set(emsId, emsName);
    if (facilityId) {
      this.facilityNames.set(facilityId, facilityName ?? this.facilityNames.get(facilityId));
    }
    // Two agencies may each have a unit 123.
    const key = JSON.stringify([emsId, vehicleId]);
    if (status === 'retired') this.vehicles.delete(key);
    else this.vehicles.set(key, vehicle);
  }

  /** Gives the state that it replaces. */
  setHelicopter(helicopter: Helicopter): Helicopter | undefined {
    const before = this.helicopters.get(helicopter.resourceId);
    this.helicopters.set(helicopter.resourceId, helicopter);
    return before;
  }

  view(now: Date): BoardView {
    const vehicles = [...this.vehicles.values()];
    const [byFacility, byAgency] = [groupBy(vehicles, 'facilityId'), groupBy(vehicles, 'emsId')];
    const facilities = [...this.facilityNames].map(([facilityId, facilityName]): FacilityLine => {
      const bound = byFacility.get(facilityId) ?? [];
      const waits = having(bound, 'at_facility').map(({ arrivalTime }) =>
        Math.max(0, Math.floor((now.getTime() - Date.parse(arrivalTime)) / 1000)),
      );
      const total = waits.reduce((sum, wait) => sum + wait, 0);
      return {
        facilityId,
        facilityName,
        ...trafficOf(bound),
        meanWaitSeconds: waits.length > 0 ? Math.round(total / waits.length) : null,
        longestWaitSeconds: waits.length > 0 ? waits.reduce((a, b) => Math.max(a, b)) : null,
      };
    });
    const agencies = [...this.agencyNames].map(([emsId, emsName]): AgencyLine => {
      const fleet = byAgency.get(emsId) ?? [];
      return { emsId, emsName, ...trafficOf(fleet), available: having(fleet, 'available').length };
    });
    return { facilities, agencies, vehicles, helicopters: [...this.helicopters.values()] };
  }
}
