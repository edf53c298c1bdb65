"""The public names of `tocsin.plan`."""

from tocsin.plan._channels import ChannelNeed, Grade, channels
from tocsin.plan._coverage import coverage
from tocsin.plan._earth_station import EarthStation, earth_station
from tocsin.plan._figures import plot
from tocsin.plan._intermod import CleanSet, Intermodulation, Product, clean_set
from tocsin.plan._link import Equipment, ReliefLink, relief_links
from tocsin.plan._noise import NoisePeriod, SiteNoise, hourly_noise, noise
from tocsin.plan._noise_sources import NoiseLevel
from tocsin.plan._range import ServiceRange, ShorePower, service_range, shore_power
from tocsin.plan._signals import Signal
from tocsin.plan._site import WatchProtection, watch_protection
from tocsin.plan._spectrum import Demand, ServiceSpectrum, Spectrum, Study, read_study, spectrum
from tocsin.plan._survey import Measurement, Proof, prove
from tocsin.plan._survey_file import read_measurements
from tocsin.plan._working import Step

__all__ = [
    "ChannelNeed",
    "CleanSet",
    "Demand",
    "EarthStation",
    "Equipment",
    "Grade",
    "Intermodulation",
    "Measurement",
    "NoiseLevel",
    "NoisePeriod",
    "Product",
    "Proof",
    "ReliefLink",
    "ServiceRange",
    "ServiceSpectrum",
    "ShorePower",
    "Signal",
    "SiteNoise",
    "Spectrum",
    "Step",
    "Study",
    "WatchProtection",
    "channels",
    "clean_set",
    "coverage",
    "earth_station",
    "hourly_noise",
    "noise",
    "plot",
    "prove",
    "read_measurements",
    "read_study",
    "relief_links",
    "service_range",
    "shore_power",
    "spectrum",
    "watch_protection",
]
