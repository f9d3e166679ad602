<?xml version="1.0" encoding="UTF-8"?>
<!-- Target cells T are infected by contact with infected cells I. R0 = beta*s/(d*a). -->
<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2">
  <model id="infection" name="Infection from cell to cell">
    <listOfCompartments><compartment id="host" size="1" constant="true"/></listOfCompartments>
    <listOfSpecies>
      <species id="T" compartment="host" initialConcentration="100"
               hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="I" compartment="host" initialConcentration="1"
               hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
    </listOfSpecies>
    <listOfParameters>
      <parameter id="s" value="10" constant="true"/>
      <parameter id="d" value="0.1" constant="true"/>
      <parameter id="beta" value="0.02" constant="true"/>
      <parameter id="a" value="0.5" constant="true"/>
    </listOfParameters>
    <listOfReactions>
      <reaction id="supply" reversible="false">
        <listOfProducts><speciesReference species="T" stoichiometry="1" constant="true"/></listOfProducts>
        <kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply><times/><ci>host</ci><ci>s</ci></apply>
        </math></kineticLaw>
      </reaction>
      <reaction id="ageing" reversible="false">
        <listOfReactants><speciesReference species="T" stoichiometry="1" constant="true"/></listOfReactants>
        <kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply><times/><ci>host</ci><ci>d</ci><ci>T</ci></apply>
        </math></kineticLaw>
      </reaction>
      <reaction id="contact" reversible="false">
        <listOfReactants><speciesReference species="T" stoichiometry="1" constant="true"/></listOfReactants>
        <listOfProducts><speciesReference species="I" stoichiometry="1" constant="true"/></listOfProducts>
        <kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply><times/><ci>host</ci><ci>beta</ci><ci>T</ci><ci>I</ci></apply>
        </math></kineticLaw>
      </reaction>
      <reaction id="lysis" reversible="false">
        <listOfReactants><speciesReference species="I" stoichiometry="1" constant="true"/></listOfReactants>
        <kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply><times/><ci>host</ci><ci>a</ci><ci>I</ci></apply>
        </math></kineticLaw>
      </reaction>
    </listOfReactions>
  </model>
</sbml>
